% A ward's rota: who works which shift on which day.
#const days = 14.
person(ann; bob; cat; dan; eve; fay; gus; hal).
day(1..days).
needs(early, 2; late, 2; night, 1).

% Each shift is staffed, and nobody works two in a day.
N { shift(P, D, S) : person(P) } N :- day(D), needs(S, N).
:- person(P), day(D), 2 { shift(P, D, S) }.
works(P, D) :- shift(P, D, _).

% Rest: no day shift follows a night, and nobody works six days in a row.
:- shift(P, D, night), shift(P, D + 1, (early; late)).
:- person(P), day(D), 6 { works(P, D..D + 5) }.

% The days that people would like to have free.
wish(ann, (6; 7; 13; 14); bob, (6; 7); cat, (1; 6; 7); dan, (6; 13; 14)).
wish(eve, (7; 13); fay, (13; 14); gus, (6; 7; 14); hal, (3; 4; 13)).
unmet(P, D) :- wish(P, D), works(P, D).

nights(P, N) :- person(P), N = #count { D : shift(P, D, night) }.

#show shift/3.

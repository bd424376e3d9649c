% The most even vector of a group. Each run lowers the largest shortfall, until one cannot.

% In run R, a member of S had the shortfall N/D.
shortfall(R,S,V-From,Width) :- cost(K,S), extent(K,From,Width), had(R,K,V), V > From.

% The same shortfall in the units of the member K, rounded down, and its remainder.
product(N,Width,D) :- shortfall(_,S,N,D), cost(K,S), extent(K,_,Width).
scaled(R,K,From+Q,Rest) :-
    shortfall(R,S,N,D), cost(K,S), extent(K,From,Width), quotient(N,Width,D,Q,Rest).

% The highest cost of K within the largest shortfall of run R, and strictly below it.
upto(R,K,B)  :- scaled(R,K,_,_), B = #max { V : scaled(R,K,V,_) }.
under(R,K,B) :- scaled(R,K,_,_),
                B = #max { V-1 : scaled(R,K,V,0); V : scaled(R,K,V,Rest), Rest > 0 }.
limit(K,B) :- extent(K,_,_), B = #min { V : upto(_,K,V) }.
below(K,B) :- extent(K,_,_), B = #min { V : under(_,K,V) }.

% The stride 0 asks for any gain. The others ask for about M/4^E more, so few runs are needed.
stride(0,1). stride(1..3,1..15).
aim(S,M,E,K,B-Width*M/4**E) :- cost(K,S), below(K,B), extent(K,_,Width), stride(M,E).
asked(K,B) :- aim(_,_,_,K,B).
short(S,M,E) :- aim(S,M,E,K,B), inside(S), exceeds(K,B).
#minimize { 1@-4*F+1,S,M,E : short(S,M,E), head(S,F) }.

% Without a gain, the written order chooses within the limits, and the run goes on.
waits(S) :- aim(S,0,1,_,_), inside(S), not short(S,0,1).

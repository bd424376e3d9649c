% A group. One run for each member finds the corner that is best on it; then see even.lp.
#include "../soft/even.lp".

% Outcomes with an unknown member count only if there are no others.
asked(K,Top-1) :- level(S,group,_), cost(K,S), unknown(K,Top).
#minimize { 1@-4*F+2,S : level(S,group,_), head(S,F), inside(S),
                         cost(K,S), unknown(K,Top), exceeds(K,Top-1) }.

% turn(S,K): this run puts K before the members in their written order.
turn(S,F+N) :- level(S,group,_), head(S,F), N = #count { R : run(R,S) }, cost(F+N,S).
waits(S) :- turn(S,_), inside(S).
#minimize { W@-4*F+1,K,L : turn(S,K), head(S,F), inside(S), weight(K,L,W), true(L) }.

% Each member's best and worst cost, once all corners are known.
corner(R,S) :- run(R,S), head(S,F), N = #count { Q : run(Q,S), Q < R }, cost(F+N,S).
span(K,Best,Worst) :- level(S,group,_), not turn(S,_), cost(K,S),
                      Best = #min { V : corner(R,S), had(R,K,V) },
                      Worst = #max { V : corner(R,S), had(R,K,V) }.
limit(K,V) :- span(K,V,V).

% The shortfall of K is (K - From) / Width. Beside an unknown, every number has none.
extent(K,Best,Worst-Best) :- span(K,Best,Worst), Best < Worst, not unknown(K,Worst).
extent(K,Worst-1,1) :- span(K,Best,Worst), Best < Worst, unknown(K,Worst).

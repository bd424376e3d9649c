% Soft orders: levels S, U in the order of their numbers, each with some costs K, J.
#include "../soft/costs.lp".
#include "../soft/runs.lp".
#include "../soft/within.lp".
#include "../soft/groups.lp".
#include "../soft/fair.lp".
#include "../soft/people.lp".
#defined tie/1.  % tie(X): the declared order of X decides what the levels leave open

% inside(S): S is on the outcome's path, and this run gets that far. A level that waits for
% another run ends this one. The levels before a branch settle it, so branches never compete.
stopped(S+1) :- waits(S), level(S,_,_).
stopped(S+1) :- stopped(S), level(S,_,_).
inside(S) :- level(S,_,L), true(L), not stopped(S), not closing.

% The cost K has the priority -4*K. That leaves room above it for what a group needs first.
#minimize { W@-4*K,K,L : cost(K,S), inside(S), not level(S,fair,_), not postponed(K),
                         weight(K,L,W), true(L) }.

:- limit(K,B), cost(K,S), inside(S), exceeds(K,B).
asked(K,B) :- limit(K,B).

% Below all costs, and below those that are taken again. A variable's atoms ascend.
#minimize { A-First@-8*N-X,X : tie(X), costs(N), value(X,A,_), true(A), not waits(_),
                               starts(X,First) }.
starts(X,First) :- tie(X), First = #min { A : value(X,A,_) }.

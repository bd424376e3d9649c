% The best feasible outcome: the last answer, once clingo has proven it optimal.
%   clingo encodings/optimize.lp facts.lp
% Tolerances, groups and people take several runs. While an answer shows seen/3 in place of an
% outcome, add those atoms to the facts and run again.
#include "core/constraints.lp".
#include "core/rows.lp".
#include "soft/levels.lp".

error("cyclic CP-nets and CP-theories have no order of importance") :- table(T,_), not depth(T,_).

% The outcome's path through the hierarchy. That of a net has all its tables.
passes(T) :- depth(T,0).
passes(U) :- passes(T), next(T,U).
passes(U) :- passes(T), branch(T,A,U), true(A).

% Miss as few better values as possible, a more important variable before all below it.
#minimize { 1@-D,A : missed(T,A), depth(T,D) }.

% For a quantity, that is to have as little or as much of it as possible.
wants(T,X,D,Way) :- by(S,Way), applies(S,T), table(T,X), quantity(X,_), depth(T,D).
#minimize { W@-D,T,L : wants(T,X,D,lowest), step(X,L,W), true(L);
            W@-D,T,L : wants(T,X,D,highest), step(X,L,W), not true(L) }.

% With --heuristic=Domain the first answer is usually the best. Levels must stay below 2^15.
#heuristic missed(T,A) : pair(_,T,A,_), depth(T,D), D < 32000. [32000-D,false]

#show holds(Name,Value) : holds(Name,Value), not waits(_).

% An outcome: true(A) for one value of each variable.
#include "../core/facts.lp".  % clingo would take a bare name from the working folder first

{ true(A) : value(X,A,_) } = 1 :- variable(X,_), ready.

% The same by name, for people and for included programs.
holds(Name,Value) :- true(A), value(X,A,Value), variable(X,Name).

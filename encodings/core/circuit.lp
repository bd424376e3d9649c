% true(L): the literal L is true in the outcome.
#include "outcome.lp".

% Negative literals are derived only where they are used.
used(L) :- member(_,L).
used(L) :- input(_,L).
used(L) :- addend(_,L,_).
used(L) :- edge(_,L,_).
used(L) :- edge(_,_,L).
used(L) :- step(_,L,_).
used(L) :- when(_,_,L).
used(L) :- branch(_,L,_).
true(L) :- used(L), L < 0, not true(-L), ready.

% A gate is a conjunction.
true(A) :- gate(A), true(L) : input(A,L); ready.

% A node of a table's decision diagram accepts the rest of a row along one of its edges.
true(A) :- edge(A,L,M), true(L), true(M).

% All weights are positive, and they add up to less than 2^31.
true(A) :- sum(A,Bound), #sum { W,L : addend(A,L,W), true(L) } >= Bound.

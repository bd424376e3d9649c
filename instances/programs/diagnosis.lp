% A full adder that gives a wrong result. Which gates may be broken?
gate(xor1, xor, a, b; xor2, xor, xor1, c; and1, and, a, b; and2, and, xor1, c; or1, or, and1, and2).
input(a, 1; b, 0; c, 1).
observed(xor2, 1; or1, 0).

{ broken(G) } :- gate(G, _, _, _).
value(W, V) :- input(W, V).
1 { value(G, 0..1) } 1 :- broken(G).
works(G, Kind, X, Y) :- gate(G, Kind, A, B), value(A, X), value(B, Y), not broken(G).
value(G, X ^ Y) :- works(G, xor, X, Y).
value(G, X & Y) :- works(G, and, X, Y).
value(G, X ? Y) :- works(G, or, X, Y).
:- observed(W, V), not value(W, V).

#show broken/1.

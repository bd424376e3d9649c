% fair(...) over many different costs. Over few, the facts count the members at each cost instead.
% The I-th member's number also names a bound on the I-th worst cost, which is guessed in binary.
total(S,V) :- level(S,fair,_), cost(K,S), V = #sum { W,L : weight(K,L,W) }.
power(S,2**E) :- total(S,V), E = 0..29, 2**E <= V.
{ bit(I,P) : power(S,P) } :- level(S,fair,_), cost(I,S), inside(S).

above(I,K) :- level(S,fair,_), cost(I,S), cost(K,S), inside(S),
              #sum { W,L : weight(K,L,W), summed(L); -P,bit,P : bit(I,P) } > 0.
:- level(S,fair,_), cost(I,S), head(S,F), #count { K : above(I,K) } > I-F.

#minimize { P@-4*I,I,P : bit(I,P) }.

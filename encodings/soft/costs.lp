% Costs, and exceeds(K,B) for each bound that is asked(K,B).
#defined level/3.    % level(S,Kind,L): where L is true, the outcome passes S
#defined cost/2.     % cost(K,S): K is a member of S; the members have consecutive numbers
#defined weight/3.   % weight(K,L,W): K is the sum of the weights of its true literals
#defined unknown/2.  % unknown(K,Top): K is Top for an unknown cell, and less for any number

used(L) :- level(_,_,L).
used(L) :- weight(_,L,_).

costs(N) :- N = #count { K : cost(K,_) }.
head(S,K) :- cost(K,S), not cost(K-1,S).

% As in core/circuit.lp, a sum counts a chosen double of each literal.
added(L) :- asked(K,_), weight(K,L,_).
added(L) :- level(S,fair,_), cost(K,S), weight(K,L,_).
{ summed(L) } :- added(L), ready.
:- added(L), true(L), not summed(L), ready.

exceeds(K,B) :- asked(K,B), #sum { W,L : weight(K,L,W), summed(L) } > B.

% A tolerance. One run finds the least cost, and all later ones stay near enough to it.
#defined tolerance/3.  % tolerance(K,L,D): where L is true, K may be D above its least
#defined share/5.      % share(K,L,Base,N,D): ... or N/D of the magnitude of Base + that least

used(L) :- tolerance(_,L,_).
used(L) :- share(_,L,_,_,_).

waits(S) :- level(S,within,_), inside(S), not run(_,S).
least(K,R,V) :- level(S,within,_), cost(K,S), had(R,K,V).

part(K,N,|Base+V|,D) :- least(K,R,V), share(K,L,Base,N,D), seen(R,_,L).
product(N\D,M,D) :- part(_,N,M,D).
slack(K,(N/D)*M+Q) :- part(K,N,M,D), quotient(N\D,M,D,Q,_).
slack(K,D) :- least(K,R,_), tolerance(K,L,D), seen(R,_,L).

limit(K,V+D) :- least(K,_,V), D = #max { 0; X : slack(K,X) }.
limit(K,Top-1) :- least(K,_,V), unknown(K,Top), V < Top.

% After the last level, the cost is taken again without its tolerance.
postponed(K) :- least(K,_,_).
#minimize { W@-4*(N+K),K,L : postponed(K), costs(N), not waits(_), weight(K,L,W), true(L) }.

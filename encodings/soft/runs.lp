% What one run tells the next. A run in which a level waits shows no outcome, but seen(R,S,L):
% run R stopped at the level S, and the literal L was true. For people, S is 0.
#defined seen/3.

run(R,S) :- seen(R,S,_).
runs(N) :- N = #count { R : run(R,_) }.

covers(S,S) :- level(S,(within;group),_).
covers(0,S) :- owner(S,_).
told(S,L) :- covers(S,U), level(U,_,L).
told(S,L) :- covers(S,U), cost(K,U), weight(K,L,_).
told(S,L) :- cost(K,S), tolerance(K,L,_).
told(S,L) :- cost(K,S), share(K,L,_,_,_).
#show seen(N+1,S,L) : runs(N), waits(S), told(S,L), true(L).

% had(R,K,V): K was V in run R. This is a fact, so grounding can calculate with it.
had(R,K,V) :- run(R,S), covers(S,U), cost(K,U), V = #sum { W,L : weight(K,L,W), seen(R,S,L) }.

% quotient(A,B,C,Q,Rest): A*B = Q*C + Rest, for each product(A,B,C) with A <= C < 2^29.
% A*B may not fit in 32 bits, so B is taken bit by bit.
product(A,B/2,C) :- product(A,B,C), B > 0.
quotient(A,0,C,0,0) :- product(A,0,C).
quotient(A,B,C,2*Q+T/C,T\C) :-
    product(A,B,C), B > 0, quotient(A,B/2,C,Q,Rest), T = 2*Rest + (B\2)*A.

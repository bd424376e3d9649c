% Each person's place for the outcome of each run, and the fairest pick among those outcomes.
people(N) :- N = #count { P : person(P,_) }.

ahead(Q,R,S) :- on(Q,S), on(R,S), cost(K,S), had(Q,K,V), had(R,K,W), V < W.
apart(Q,R,S+1) :- continued(S), ahead(Q,R,S).
apart(Q,R,S+1) :- continued(S), ahead(R,Q,S).
apart(Q,R,S+1) :- continued(S), apart(Q,R,S).
prefers(P,Q,R) :- owner(S,P), ahead(Q,R,S), not ahead(R,Q,S), not apart(Q,R,S).
placed(R,P,N+1) :- run(R,0), person(P,_), N = #count { Q : prefers(P,Q,R) }.

% The fewest people at the worst place, then at the next; then the places in the people's order.
#minimize { 1@People+N,P : pick(R), placed(R,P,N), people(People);
            N@People+1-P,P : pick(R), placed(R,P,N), people(People) }.

#show place(Name,N) : pick(R), placed(R,P,N), person(P,Name).

% An improving sequence from the outcome worse(Variable,Value) to improved(Variable,Value).
%   clingo encodings/sequence.lp facts.lp query.lp -c rounds=8
% flip(Round,Place,Variable,Value), sorted, is the sequence; one flip has one Round and Place.
% UNSATISFIABLE proves only that no sequence fits in so many rounds, not that there is none.
#include "core/facts.lp".
#include "core/moves.lp".
#include "core/rounds.lp".
#defined worse/2. #defined improved/2.
#const rounds = 8.
#const first = 1.
#const last = rounds.

error("this model is ordered by importance, not by flips") :-
    model((cpr_net;lp_tree;soft_order;party)).
error("flips are listed only for models without numeric preferences") :- by(_,_).
error("flips are listed only for models without numeric preferences") :- table(_,X), quantity(X,_).
stated(worse,Name,Value) :- worse(Name,Value).
stated(improved,Name,Value) :- improved(Name,Value).
meant(End,X,A) :- stated(End,Name,Value), variable(X,Name), value(X,A,Value).
error((End,"needs one known value of",Name)) :-
    End = (worse;improved), table(_,X), variable(X,Name), not #count { A : meant(End,X,A) } = 1.

obeys(X) :- variable(X,_).
:- meant(worse,X,A), table(_,X), not at(A,0), ready.
:- meant(improved,X,A), table(_,X), not at(A,last), ready.

% A sequence has a flip, so an outcome dominates itself only on a cycle.
:- not offered_and_taken, ready.
offered_and_taken :- offered(A,R), at(A,R).

tables(N) :- N = #count { U : table(U,_) }.
by(U,X,R) :- table(U,X), moved(X,R), not carried(X,R).
by(U,Y,R) :- carries(U,Y,R).
flip(R,N+1-U,Name,Value) :-
    by(U,X,R), to(A,R), value(X,A,Value), variable(X,Name), tables(N), ready.

#show flip/4.

% The outcome agrees with the facts chosen(Variable,Value). It needs holds/2 from outcome.lp.
#defined chosen/2.

known(Name,Value) :- value(X,_,Value), variable(X,Name).
% A quantity follows from its parts, so a value that is stated for one is passed over.
picked(Name,Value) :- chosen(Name,Value), not quantity(_,Name).
error(("no such variable or value",Name,Value)) :- picked(Name,Value), not known(Name,Value).
error(("two values",Name)) :- chosen(Name,V), chosen(Name,W), V < W.
:- picked(Name,Value), not holds(Name,Value), ready.

% The feasible outcomes, as holds(Variable,Value).
%   clingo encodings/feasible.lp facts.lp 0 --project
% --project matters only if an included program has several answer sets for one outcome.
#include "core/constraints.lp".

#show holds/2.

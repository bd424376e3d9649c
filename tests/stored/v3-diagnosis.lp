% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(3).
variable(1,"broken(and1)"). value(1,1,"false"). value(1,2,"true").
variable(2,"broken(and2)"). value(2,3,"false"). value(2,4,"true").
variable(3,"broken(or1)"). value(3,5,"false"). value(3,6,"true").
variable(4,"broken(xor1)"). value(4,7,"false"). value(4,8,"true").
variable(5,"broken(xor2)"). value(5,9,"false"). value(5,10,"true").

% Preferences
model(soft_order).
level(1,least,11).
  cost(1,1). weight(1,2,1).
  cost(2,1). weight(2,4,1).
  cost(3,1). weight(3,6,1).
  cost(4,1). weight(4,8,1).
  cost(5,1). weight(5,10,1).

% Constraints
constraint(1,"diagnosis.lp").
  text(1,"the rules of diagnosis.lp").
gate(11).

% Included programs
c1(2) :- enforced(1).
c1(3) :- enforced(1).
c1(4) :- enforced(1).
c1(5) :- enforced(1).
c1(6) :- enforced(1).
c1(7) :- enforced(1).
c1(8) :- enforced(1).
c1(9) :- enforced(1).
c1(10) :- enforced(1).
c1(11) :- enforced(1).
c1(12) :- enforced(1).
c1(13) :- enforced(1).
c1(14) :- enforced(1).
c1(15) :- enforced(1).
c1(16) :- enforced(1).
c1(17) :- enforced(1).
c1(18) :- enforced(1).
c1(19) :- enforced(1).
{ c1(20) } :- enforced(1).
{ c1(21) } :- enforced(1).
{ c1(22) } :- enforced(1).
{ c1(23) } :- enforced(1).
{ c1(24) } :- enforced(1).
c1(25) :- c1(20), enforced(1).
c1(26) :- c1(21), enforced(1).
c1(27) :- c1(22), enforced(1).
c1(28) :- c1(23), enforced(1).
c1(29) :- c1(24), enforced(1).
c1(30) :- c1(31), c1(32), not c1(24), enforced(1).
c1(33) :- c1(31), c1(34), not c1(24), enforced(1).
c1(35) :- c1(36), c1(32), not c1(24), enforced(1).
c1(37) :- c1(36), c1(34), not c1(24), enforced(1).
c1(38) :- c1(39), not c1(21), enforced(1).
c1(40) :- c1(41), not c1(21), enforced(1).
c1(42) :- c1(39), not c1(23), enforced(1).
c1(43) :- c1(41), not c1(23), enforced(1).
c1(44) :- not c1(20), enforced(1).
c1(45) :- not c1(22), enforced(1).
c1(46) :- c1(37), enforced(1).
c1(47) :- c1(35), enforced(1).
c1(46) :- c1(33), enforced(1).
c1(46) :- c1(30), enforced(1).
c1(32) :- c1(45), enforced(1).
c1(31) :- c1(43), enforced(1).
c1(36) :- c1(42), enforced(1).
c1(41) :- c1(44), enforced(1).
c1(48) :- c1(40), enforced(1).
c1(49) :- c1(38), enforced(1).
 :- not c1(49), enforced(1).
 :- not c1(47), enforced(1).
{ c1(39); c1(41) } :- c1(25), enforced(1).
c1(50) :- 1 #sum { 1,0 : c1(39); 1,1 : c1(41) }, enforced(1).
c1(51) :- 2 #sum { 1,0 : c1(39); 1,1 : c1(41) }, enforced(1).
c1(52) :- c1(50), not c1(51), enforced(1).
 :- c1(25), not c1(52), enforced(1).
{ c1(48); c1(49) } :- c1(26), enforced(1).
c1(53) :- 1 #sum { 1,0 : c1(48); 1,1 : c1(49) }, enforced(1).
c1(54) :- 2 #sum { 1,0 : c1(48); 1,1 : c1(49) }, enforced(1).
c1(55) :- c1(53), not c1(54), enforced(1).
 :- c1(26), not c1(55), enforced(1).
{ c1(32); c1(34) } :- c1(27), enforced(1).
c1(56) :- 1 #sum { 1,0 : c1(32); 1,1 : c1(34) }, enforced(1).
c1(57) :- 2 #sum { 1,0 : c1(32); 1,1 : c1(34) }, enforced(1).
c1(58) :- c1(56), not c1(57), enforced(1).
 :- c1(27), not c1(58), enforced(1).
{ c1(36); c1(31) } :- c1(28), enforced(1).
c1(59) :- 1 #sum { 1,0 : c1(36); 1,1 : c1(31) }, enforced(1).
c1(60) :- 2 #sum { 1,0 : c1(36); 1,1 : c1(31) }, enforced(1).
c1(61) :- c1(59), not c1(60), enforced(1).
 :- c1(28), not c1(61), enforced(1).
{ c1(47); c1(46) } :- c1(29), enforced(1).
c1(62) :- 1 #sum { 1,0 : c1(47); 1,1 : c1(46) }, enforced(1).
c1(63) :- 2 #sum { 1,0 : c1(47); 1,1 : c1(46) }, enforced(1).
c1(64) :- c1(62), not c1(63), enforced(1).
 :- c1(29), not c1(64), enforced(1).
 :- c1(51), not c1(50), enforced(1).
 :- c1(54), not c1(53), enforced(1).
 :- c1(57), not c1(56), enforced(1).
 :- c1(60), not c1(59), enforced(1).
 :- c1(63), not c1(62), enforced(1).
c1(1) :- enforced(1).
#defined c1/1.
:- c1(22), not holds("broken(and1)","true"), enforced(1). :- not c1(22), holds("broken(and1)","true"), enforced(1).
:- c1(23), not holds("broken(and2)","true"), enforced(1). :- not c1(23), holds("broken(and2)","true"), enforced(1).
:- c1(24), not holds("broken(or1)","true"), enforced(1). :- not c1(24), holds("broken(or1)","true"), enforced(1).
:- c1(20), not holds("broken(xor1)","true"), enforced(1). :- not c1(20), holds("broken(xor1)","true"), enforced(1).
:- c1(21), not holds("broken(xor2)","true"), enforced(1). :- not c1(21), holds("broken(xor2)","true"), enforced(1).

% The model
model_text(1,"format 3").
model_text(2,"").
model_text(3,"program \"diagnosis.lp\": \"gate(xor1, xor, a, b; xor2, xor, xor1, c; and1, and, a, b; and2, and, xor1, c; or1, or, and1, and2).\",").
model_text(4,"  \"input(a, 1; b, 0; c, 1).\",").
model_text(5,"  \"observed(xor2, 1; or1, 0).\",").
model_text(6,"  \"{ broken(G) } :- gate(G, _, _, _).\",").
model_text(7,"  \"value(W, V) :- input(W, V).\",").
model_text(8,"  \"1 { value(G, 0..1) } 1 :- broken(G).\",").
model_text(9,"  \"works(G, Kind, X, Y) :- gate(G, Kind, A, B), value(A, X), value(B, Y), not broken(G).\",").
model_text(10,"  \"value(G, X ^ Y) :- works(G, xor, X, Y).\",").
model_text(11,"  \"value(G, X & Y) :- works(G, and, X, Y).\",").
model_text(12,"  \"value(G, X ? Y) :- works(G, or, X, Y).\",").
model_text(13,"  \":- observed(W, V), not value(W, V).\",").
model_text(14,"  \"#show broken/1.\"").
model_text(15,"atoms broken(_)").
model_text(16,"").
model_text(17,"prefer broken(and1): false > true").
model_text(18,"prefer broken(and2): false > true").
model_text(19,"prefer broken(or1): false > true").
model_text(20,"prefer broken(xor1): false > true").
model_text(21,"prefer broken(xor2): false > true").
model_text(22,"").
model_text(23,"importance (broken(and1), broken(and2), broken(or1), broken(xor1), broken(xor2))").

checksum("ca5cb45f").

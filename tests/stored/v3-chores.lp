% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(3).
variable(1,"cooks"). value(1,1,"ann"). value(1,2,"bob").
variable(2,"shops"). value(2,3,"ann"). value(2,4,"bob").
variable(3,"day"). value(3,5,"saturday"). value(3,6,"sunday").

% Preferences
preference_text(1,"person ann {").
preference_text(2,"  prefer cooks: bob > ann").
preference_text(3,"  prefer day: sunday > saturday").
preference_text(4,"  importance cooks > day").
preference_text(5,"}").
preference_text(6,"person bob {").
preference_text(7,"  prefer day: saturday > sunday").
preference_text(8,"  prefer cooks: ann > bob").
preference_text(9,"  importance day > cooks").
preference_text(10,"}").
model(party).
person(1,"ann").
person(2,"bob").
level(1,least,7). owner(1,1).
  cost(1,1). weight(1,1,1).
level(2,least,7). owner(2,1).
  cost(2,2). weight(2,5,1).
level(3,least,7). owner(3,2).
  cost(3,3). weight(3,6,1).
level(4,least,7). owner(4,2).
  cost(4,4). weight(4,2,1).
tie(1). tie(2). tie(3).

% Constraints
constraint(1,"the work is shared").
  text(1,"require \"the work is shared\": alldifferent(cooks, shops)").
  nogood(1,1). member(1,1). member(1,3).
  nogood(2,1). member(2,2). member(2,4).
gate(7).

checksum("6977fd35").

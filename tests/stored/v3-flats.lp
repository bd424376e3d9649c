% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(3).
variable(1,"size"). value(1,1,40). value(1,2,60). value(1,3,75). value(1,4,90).
variable(2,"commute"). value(2,5,10). value(2,6,25). value(2,7,40). value(2,8,65).
variable(3,"floor"). value(3,9,0). value(3,10,1). value(3,11,2). value(3,12,3). value(3,13,4).
variable(4,"district"). value(4,14,"centre"). value(4,15,"river"). value(4,16,"hill").
variable(5,"rent"). value(5,17,700). value(5,18,900). value(5,19,1100).

% Preferences
preference_text(1,"prefer district: {centre, river} > hill").
preference_text(2,"prefer size: by highest within 20%").
preference_text(3,"prefer commute: by lowest down to 20").
preference_text(4,"prefer floor: by nearest 1..2").
preference_text(5,"prefer rent: by lowest").
preference_text(6,"importance district > size > (commute, rent) > floor").
model(soft_order).
level(1,least,20).
  cost(1,1). weight(1,16,1).
level(2,within,20).
  cost(2,2). share(2,20,-18,1,5). weight(2,1,4). weight(2,-31,3). weight(2,-32,3).
level(3,group,20).
  cost(3,3). weight(3,8,5). weight(3,-22,3). weight(3,-23,1).
  cost(4,3). weight(4,19,1). weight(4,-21,1).
level(4,least,20).
  cost(5,4). weight(5,13,1). weight(5,-33,1).

% Constraints
constraint(1,"far is cheap").
  text(1,"require \"far is cheap\": rent + 10 * commute >= 15 * size + 200").
  nogood(1,1). member(1,19). member(1,18).
  nogood(2,1). member(2,-21). member(2,17).
  nogood(3,1). member(3,20). member(3,21). member(3,-17).
  nogood(4,1). member(4,8). member(4,7).
  nogood(5,1). member(5,-22). member(5,6).
  nogood(6,1). member(6,-23). member(6,5).
  nogood(7,1). member(7,20). member(7,23). member(7,-5).
  nogood(8,1). member(8,4). member(8,3).
  nogood(9,1). member(9,-24). member(9,2).
  nogood(10,1). member(10,-25). member(10,1).
  nogood(11,1). member(11,20). member(11,25). member(11,-1).
  nogood(12,1). member(12,-26).
constraint(2,"require district >= river").
  nogood(13,2). member(13,16).
constraint(3,"require rank(district) + floor <= 4").
  nogood(14,3). member(14,16). member(14,14).
  nogood(15,3). member(15,16). member(15,15).
  nogood(16,3). member(16,20). member(16,-16). member(16,-14). member(16,-15).
  nogood(17,3). member(17,13). member(17,12).
  nogood(18,3). member(18,-27). member(18,11).
  nogood(19,3). member(19,-28). member(19,10).
  nogood(20,3). member(20,-29). member(20,9).
  nogood(21,3). member(21,20). member(21,29). member(21,-9).
  nogood(22,3). member(22,-30).
gate(20).
gate(21). input(21,-19). input(21,-18).
gate(22). input(22,-8). input(22,-7).
gate(23). input(23,-6). input(23,22).
gate(24). input(24,-4). input(24,-3).
gate(25). input(25,-2). input(25,24).
gate(27). input(27,-13). input(27,-12).
gate(28). input(28,-11). input(28,27).
gate(29). input(29,-10). input(29,28).
gate(31). input(31,-2). input(31,-1).
gate(32). input(32,-3). input(32,31).
gate(33). input(33,-13). input(33,-12). input(33,-9).
sum(26,30). addend(26,-4,9). addend(26,8,10). addend(26,19,8). addend(26,-21,8). addend(26,-22,6). addend(26,-23,6). addend(26,24,9). addend(26,25,12).
sum(30,2). addend(30,-13,1). addend(30,-16,1). addend(30,27,1). addend(30,28,1). addend(30,29,1).

checksum("ee7b33ab").

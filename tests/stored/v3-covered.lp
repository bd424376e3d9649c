% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(3).
variable(1,"phone.model"). value(1,1,"Arc 5"). value(1,2,"Arc 5 Pro"). value(1,3,"Birch S"). value(1,4,"Birch Max"). value(1,5,"Cove One"). value(1,6,"Dune Lite").
variable(2,"phone.price"). value(2,7,"€249"). value(2,8,"€399"). value(2,9,"€179"). value(2,10,"€289"). value(2,11,"€999"). value(2,12,"€129").
variable(3,"phone.chip"). value(3,13,"Dragonfly 6, 2.2 GHz"). value(3,14,"Dragonfly 8, 3.0 GHz"). value(3,15,"Helios G9, 2.0 GHz"). value(3,16,"DRAGONFLY 7, 2.4 GHz"). value(3,17,"Orchard 17, 3.7 GHz"). value(3,18,"Dragonfly 4, 1.8 GHz").
variable(4,"phone.memory"). value(4,19,"8 GB RAM, 128 GB storage"). value(4,20,"12 GB RAM, 256 GB storage"). value(4,21,"6 GB RAM, 128 GB storage"). value(4,22,"8 GB RAM, 256 GB storage"). value(4,23,"8 GB RAM, 1 TB storage"). value(4,24,"4 GB RAM, 64 GB storage").
variable(5,"phone.battery"). value(5,25,"5000 mAh with 33W charging"). value(5,26,"5000 mAh with 67W charging"). value(5,27,"6000 mAh with 18W charging"). value(5,28,"6000 mAh with 45W charging"). value(5,29,"4400 mAh"). value(5,30,"removable").
variable(6,"cover"). value(6,31,"false"). value(6,32,"true").
variable(7,"cover.name"). value(7,33,"Slim"). value(7,34,"Armour"). value(7,35,"").
variable(8,"cover.price"). value(8,36,"€15"). value(8,37,"€39"). value(8,38,0).
variable(9,"cover.grams"). value(9,39,20). value(9,40,55). value(9,41,0).
variable(10,"years"). value(10,42,1). value(10,43,2). value(10,44,3).
variable(11,"mah"). value(11,45,4400). value(11,46,5000). value(11,47,6000). value(11,48,"").
variable(12,"value"). value(12,49,"4.404404"). value(12,50,"12.53133"). value(12,51,"20.08032"). value(12,52,"20.76125"). value(12,53,"33.51955"). value(12,54,"").
quantity(13,"total").
declaration(1,"var phone.model: \"Arc 5\", \"Arc 5 Pro\", \"Birch S\", \"Birch Max\", \"Cove One\", \"Dune Lite\"").
declaration(2,"var phone.price: \"€249\", \"€399\", \"€179\", \"€289\", \"€999\", \"€129\" with decimal = \".\"").
declaration(3,"var phone.chip: \"Dragonfly 6, 2.2 GHz\", \"Dragonfly 8, 3.0 GHz\", \"Helios G9, 2.0 GHz\", \"DRAGONFLY 7, 2.4 GHz\", \"Orchard 17, 3.7 GHz\", \"Dragonfly 4, 1.8 GHz\"").
declaration(4,"var phone.memory: \"8 GB RAM, 128 GB storage\", \"12 GB RAM, 256 GB storage\", \"6 GB RAM, 128 GB storage\", \"8 GB RAM, 256 GB storage\", \"8 GB RAM, 1 TB storage\", \"4 GB RAM, 64 GB storage\"").
declaration(5,"var phone.battery: \"5000 mAh with 33W charging\", \"5000 mAh with 67W charging\", \"6000 mAh with 18W charging\", \"6000 mAh with 45W charging\", \"4400 mAh\", removable with decimal = \".\"").
declaration(7,"var cover.name: Slim, Armour, \"\" with decimal = \".\", part = \"cover\"").
declaration(8,"var cover.price: \"€15\", \"€39\", 0 with decimal = \".\", part = \"cover\"").
declaration(9,"var cover.grams: 20, 55, 0 with decimal = \".\", part = \"cover\"").
derived(11).
derived(12).
derived(13).

% Preferences
preference_text(1,"prefer years: by highest").
preference_text(2,"prefer cover: true > false").
preference_text(3,"prefer value: by highest").
preference_text(4,"importance years > cover > value").
model(cpr_net).
table(1,10). depth(1,0). next(1,2).
  statement(1,1). better(1,44,43). better(1,43,42).
table(2,6). depth(2,1). next(2,3).
  statement(2,2). better(2,32,31).
table(3,12). depth(3,2).
  statement(3,3). better(3,53,52). better(3,52,51). better(3,51,50). better(3,50,49). better(3,49,54).
importance(1,1,10). importance(1,2,6). importance(1,3,12).

% Constraints
constraint(1,"let mah = number(phone.battery, \"mAh\")").
  nogood(1,1). member(1,29). member(1,-45).
  nogood(2,1). member(2,-56). member(2,-46).
  nogood(3,1). member(3,-57). member(3,-47).
  nogood(4,1). member(4,58). member(4,-48).
constraint(2,"let value = mah / phone.price").
  nogood(5,2). member(5,63). member(5,-49).
  nogood(6,2). member(6,60). member(6,-50).
  nogood(7,2). member(7,59). member(7,-51).
  nogood(8,2). member(8,62). member(8,-52).
  nogood(9,2). member(9,61). member(9,-53).
  nogood(10,2). member(10,65). member(10,-54).
constraint(3,"let total = phone.price + years * cover.price").
constraint(4,"phones.csv").
  text(4,"allow \"phones.csv\": (phone.model, phone.price, phone.chip, phone.memory, phone.battery): (\"Arc 5\", \"€249\", \"Dragonfly 6, 2.2 GHz\", \"8 GB RAM, 128 GB storage\", \"5000 mAh with 33W charging\"), (\"Arc 5 Pro\", \"€399\", \"Dragonfly 8, 3.0 GHz\", \"12 GB RAM, 256 GB storage\", \"5000 mAh with 67W charging\"), (\"Birch S\", \"€179\", \"Helios G9, 2.0 GHz\", \"6 GB RAM, 128 GB storage\", \"6000 mAh with 18W charging\"), (\"Birch Max\", \"€289\", \"DRAGONFLY 7, 2.4 GHz\", \"8 GB RAM, 256 GB storage\", \"6000 mAh with 45W charging\"), (\"Cove One\", \"€999\", \"Orchard 17, 3.7 GHz\", \"8 GB RAM, 1 TB storage\", \"4400 mAh\"), (\"Dune Lite\", \"€129\", \"Dragonfly 4, 1.8 GHz\", \"4 GB RAM, 64 GB storage\", removable)").
  nogood(11,4). member(11,1). member(11,-78).
  nogood(12,4). member(12,2). member(12,-79).
  nogood(13,4). member(13,3). member(13,-80).
  nogood(14,4). member(14,4). member(14,-81).
  nogood(15,4). member(15,5). member(15,-82).
  nogood(16,4). member(16,6). member(16,-83).
constraint(5,"covers.csv").
  text(5,"allow \"covers.csv\": (cover.name, cover.price, cover.grams, cover): (Slim, \"€15\", 20, true), (Armour, \"€39\", 55, true), (\"\", 0, 0, false)").
  nogood(17,5). member(17,33). member(17,-87).
  nogood(18,5). member(18,34). member(18,-88).
  nogood(19,5). member(19,35). member(19,-89).
constraint(6,"require phone.chip contains \"dragonfly\" and abs(total - 300) <= 40").
  nogood(20,6). member(20,-90).
  nogood(21,6). member(21,11). member(21,8).
  nogood(22,6). member(22,-91). member(22,10).
  nogood(23,6). member(23,-92). member(23,7).
  nogood(24,6). member(24,-93). member(24,9).
  nogood(25,6). member(25,-94). member(25,12).
  nogood(26,6). member(26,55). member(26,94). member(26,-12).
  nogood(27,6). member(27,44). member(27,43).
  nogood(28,6). member(28,-95). member(28,42).
  nogood(29,6). member(29,55). member(29,95). member(29,-42).
  nogood(30,6). member(30,37). member(30,36).
  nogood(31,6). member(31,-96). member(31,38).
  nogood(32,6). member(32,55). member(32,96). member(32,-38).
  nogood(33,6). member(33,-103).
gate(55).
gate(56). input(56,-26). input(56,-25).
gate(57). input(57,-28). input(57,-27).
gate(58). input(58,-29). input(58,56). input(58,57).
gate(59). input(59,7). input(59,25).
gate(60). input(60,8). input(60,26).
gate(61). input(61,9). input(61,27).
gate(62). input(62,10). input(62,28).
gate(63). input(63,11). input(63,29).
gate(64). input(64,12). input(64,30).
gate(65). input(65,-63). input(65,-62). input(65,-61). input(65,-60). input(65,-59).
gate(66). input(66,19). input(66,25).
gate(67). input(67,20). input(67,26).
gate(68). input(68,21). input(68,27).
gate(69). input(69,22). input(69,28).
gate(70). input(70,23). input(70,29).
gate(71). input(71,24). input(71,30).
gate(72). input(72,13). input(72,66).
gate(73). input(73,14). input(73,67).
gate(74). input(74,15). input(74,68).
gate(75). input(75,16). input(75,69).
gate(76). input(76,17). input(76,70).
gate(77). input(77,18). input(77,71).
gate(78). input(78,7). input(78,72).
gate(79). input(79,8). input(79,73).
gate(80). input(80,9). input(80,74).
gate(81). input(81,10). input(81,75).
gate(82). input(82,11). input(82,76).
gate(83). input(83,12). input(83,77).
gate(84). input(84,32). input(84,39).
gate(85). input(85,32). input(85,40).
gate(86). input(86,31). input(86,41).
gate(87). input(87,36). input(87,84).
gate(88). input(88,37). input(88,85).
gate(89). input(89,38). input(89,86).
gate(90). input(90,-17). input(90,-15).
gate(91). input(91,-11). input(91,-8).
gate(92). input(92,-10). input(92,91).
gate(93). input(93,-7). input(93,92).
gate(94). input(94,-9). input(94,93).
gate(95). input(95,-44). input(95,-43).
gate(96). input(96,-37). input(96,-36).
gate(97). input(97,-96). input(97,-95).
gate(98). input(98,-95). input(98,37).
gate(99). input(99,-96). input(99,44).
gate(100). input(100,37). input(100,44).
gate(103). input(103,-101). input(103,102).
sum(101,212). addend(101,11,212). addend(101,37,24). addend(101,-91,110). addend(101,-92,40). addend(101,-93,70). addend(101,-94,50). addend(101,-96,15). addend(101,97,15). addend(101,98,24). addend(101,99,15). addend(101,100,24).
sum(102,131). addend(102,11,131). addend(102,37,24). addend(102,-91,110). addend(102,-92,40). addend(102,-93,70). addend(102,-94,50). addend(102,-96,15). addend(102,97,15). addend(102,98,24). addend(102,99,15). addend(102,100,24).

checksum("6f0ab586").

% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(1).
variable(1,"chassis"). value(1,1,"ultralight"). value(1,2,"standard"). value(1,3,"workstation").
variable(2,"screen"). value(2,4,"13.3"). value(2,5,14). value(2,6,"15.6"). value(2,7,16).
variable(3,"panel"). value(3,8,"lcd"). value(3,9,"oled").
variable(4,"cpu"). value(4,10,"efficient"). value(4,11,"balanced"). value(4,12,"performance").
variable(5,"gpu"). value(5,13,"integrated"). value(5,14,"discrete").
variable(6,"ram"). value(6,15,8). value(6,16,16). value(6,17,32). value(6,18,64).
variable(7,"disk"). value(7,19,256). value(7,20,512). value(7,21,1024). value(7,22,2048).
variable(8,"battery"). value(8,23,50). value(8,24,70). value(8,25,99).
variable(9,"colour"). value(9,26,"silver"). value(9,27,"black").

% Preferences
model(cpr_net).
table(1,6). depth(1,0). next(1,2).
  statement(1,1). better(1,17,18). better(1,18,16). better(1,16,15).
table(2,1). depth(2,1). next(2,3).
  statement(2,2). better(2,1,2). better(2,2,3).
table(3,4). depth(3,2). next(3,4).
  statement(3,3). condition(3,1). when(3,1,1). better(3,11,10). better(3,10,12).
  statement(4,3). otherwise(4). better(4,12,11). better(4,11,10).
table(4,8). depth(4,3). next(4,5).
  statement(5,4). better(5,25,24). better(5,24,23).
table(5,2). depth(5,4). next(5,6).
  statement(6,5). condition(6,1). when(6,1,1). better(6,5,4). better(6,4,6). better(6,6,7).
  statement(7,5). otherwise(7). better(7,7,6). better(7,6,5). better(7,5,4).
table(6,7). depth(6,5). next(6,7).
  statement(8,6). better(8,21,22). better(8,22,20). better(8,20,19).
table(7,3). depth(7,6). next(7,8).
  statement(9,7). condition(9,8). when(9,8,23). better(9,8,9).
  statement(10,7). condition(10,8). when(10,8,24). when(10,8,25). better(10,9,8).
table(8,5). depth(8,7).
  statement(11,8). condition(11,4). when(11,4,12). better(11,14,13).
  statement(12,8). otherwise(12). better(12,13,14).
importance(1,1,6). importance(1,2,1). importance(1,3,4). importance(1,4,8). importance(1,5,2). importance(1,6,7). importance(1,7,3). importance(1,8,5).

% Constraints
constraint(1,"what fits in each chassis").
  text(1,"allow \"what fits in each chassis\": (chassis, screen, battery): (ultralight, \"13.3\", 50), (ultralight, 14, 50), (ultralight, 14, 70), (standard, 14, 70), (standard, \"15.6\", 70), (standard, \"15.6\", 99), (workstation, 16, *)").
  nogood(1,1). member(1,1). member(1,-29).
  nogood(2,1). member(2,2). member(2,-30).
  nogood(3,1). member(3,3). member(3,-7).
constraint(2,"cooling").
  text(2,"forbid \"cooling\": (chassis, cpu, gpu): (ultralight, performance, *), (ultralight, *, discrete)").
  nogood(4,2). member(4,1). member(4,12).
  nogood(5,2). member(5,1). member(5,14).
constraint(3,"soldered memory").
  text(3,"require \"soldered memory\": chassis = ultralight -> ram <= 16").
  nogood(6,3). member(6,1). member(6,31).
constraint(4,"oled sizes").
  text(4,"require \"oled sizes\": panel = oled -> screen in {14, 16}").
  nogood(7,4). member(7,9). member(7,32).
constraint(5,"a discrete card needs power").
  text(5,"require \"a discrete card needs power\": gpu = discrete -> battery >= 70 and cpu != efficient").
  nogood(8,5). member(8,14). member(8,-33).
constraint(6,"black is for the larger ones").
  text(6,"require \"black is for the larger ones\": colour = black -> screen in {\"15.6\", 16}").
  nogood(9,6). member(9,27). member(9,34).
constraint(7,"budget").
  text(7,"require \"budget\": 6 * ram + 2 * battery + 250 * count(chassis = ultralight) + 400 * count(chassis = workstation) + 120 * count(cpu = balanced) + 300 * count(cpu = performance) + 60 * count(disk = 512) + 140 * count(disk = 1024) + 320 * count(disk = 2048) + 180 * count(panel = oled) + 350 * count(gpu = discrete) + 700 <= 1500").
  nogood(10,7). member(10,18). member(10,17).
  nogood(11,7). member(11,-35). member(11,16).
  nogood(12,7). member(12,-36). member(12,15).
  nogood(13,7). member(13,25). member(13,24).
  nogood(14,7). member(14,-37). member(14,23).
  nogood(15,7). member(15,38).
gate(28).
gate(31). input(31,-16). input(31,-15).
gate(32). input(32,-7). input(32,-5).
gate(33). input(33,-23). input(33,-10).
gate(34). input(34,-7). input(34,-6).
gate(35). input(35,-18). input(35,-17).
gate(36). input(36,-16). input(36,35).
gate(37). input(37,-25). input(37,-24).
edge(29,4,23).
edge(29,5,-25).
edge(30,5,24).
edge(30,6,-23).
sum(38,327). addend(38,18,96). addend(38,-35,48). addend(38,-36,24). addend(38,25,29). addend(38,-37,20). addend(38,1,125). addend(38,3,200). addend(38,11,60). addend(38,12,150). addend(38,20,30). addend(38,21,70). addend(38,22,160). addend(38,9,90). addend(38,14,175).

checksum("a970810f").

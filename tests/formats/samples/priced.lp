% Facts for the encodings of pyasp-pref: clingo encodings/optimize.lp FILE

% Variables
pyasp_pref(2).
variable(1,"disk"). value(1,1,"small"). value(1,2,"large").
variable(2,"wifi"). value(2,3,"false"). value(2,4,"true").
quantity(3,"total").
variable(4,"roomy"). value(4,5,"false"). value(4,6,"true").
declaration(1,"var disk: small {price 59.90, tb 0.5}, large {price 139, tb 2}").
declaration(2,"var wifi: false, true {price 19.90}").
derived(3).
derived(4).

% Preferences
model(cpr_net).
table(1,3). depth(1,0). next(1,2).
  statement(1,1). by(1,lowest).
table(2,4). depth(2,1).
  statement(2,2). condition(2,3). when(2,3,9). when_range(2,3,4111,10200). better(2,6,5).
  statement(3,2). otherwise(3). better(3,5,6).
step(3,2,8010). step(3,4,1790).
importance(1,1,3). importance(1,2,4).

% Constraints
constraint(1,"let total = disk.price + wifi.price + max(disk.tb, 1) - 2 * count(wifi = true)").
constraint(2,"let roomy = disk.tb >= 1").
  nogood(1,2). member(1,2). member(1,1).
  nogood(2,2). member(2,7). member(2,-2). member(2,-1).
  nogood(3,2). member(3,2). member(3,-6).
  nogood(4,2). member(4,-2). member(4,6).
constraint(3,"require total <= 150.5").
  nogood(5,3). member(5,2). member(5,1).
  nogood(6,3). member(6,7). member(6,-2). member(6,-1).
  nogood(7,3). member(7,4). member(7,3).
  nogood(8,3). member(8,7). member(8,-4). member(8,-3).
  nogood(9,3). member(9,8).
gate(7).
gate(8). input(8,2). input(8,4).
sum(9,392). addend(9,2,392). addend(9,4,179).

checksum("c955cdf8").

% A program for asprin, which runs here as it is: pyasp-pref solve --all --ties holiday.lp
#const budget = 70.
cost(museum, 20; sauna, 40; diving, 60; hiking, 10).
{ do(A) : cost(A, _) }.
1 { weather(sun; rain) } 1.
:- #sum { C, A : do(A), cost(A, C) } > budget.
:- weather(rain), do(hiking).
#show do/1.
#show weather/1.

#preference(fun, superset) { do(A) : cost(A, _) }.
#preference(fit, aso) {
  do(diving) >> do(hiking) >> not do(diving) & not do(hiking) || weather(sun);
  do(sauna) >> not do(sauna) || weather(rain)
}.
#preference(cheap, less(weight)) { C, A :: do(A) : cost(A, C) }.
#preference(both, pareto) { **fun; **fit }.
#preference(all, lexico) { 2 :: **both; 1 :: **cheap }.
#optimize(all).

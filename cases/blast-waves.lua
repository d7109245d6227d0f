-- Two blast waves collide.
-- Kumar, Biswas, Meena and Kumar, after Marti and Mueller (1996), who have gas.gamma = 1.4.
return {
  grid = { nx = 4000 },
  time = { stop = 0.43 },
  initial = function(x)
    if x < 0.1 then return { rho = 1, p = 1000 } end
    return { rho = 1, p = x > 0.9 and 100 or 0.01 }
  end,
}

-- A shock runs into a sine wave of density.
-- Kumar, Biswas, Meena and Kumar, after Del Zanna and Bucciantini (2002).
return {
  grid = { nx = 500 },
  time = { stop = 0.35 },
  initial = function(x)
    if x < 0.5 then return { rho = 5, p = 50 } end
    return { rho = 2 + 0.3 * sin(50 * x), p = 5 }
  end,
}

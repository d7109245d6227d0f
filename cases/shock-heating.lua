-- Cold gas hits a wall at a Lorentz factor of 70711.
-- After Wu and Tang (2015). The shock compresses it to 4 W + 3 (Blandford and McKee 1976).
local speed = param("speed", 1 - 1e-10)
return {
  grid = { nx = 200 },
  gas = { gamma = 4/3 },
  boundary = { x_min = "fixed", x_max = "reflect" },
  time = { stop = 2 },
  initial = function() return { rho = 1, vx = speed, p = 1e-4/3 } end,
}

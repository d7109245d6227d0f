-- A light, round jet at Mach 6 and a Lorentz factor of 7 leaves a nozzle in a wall.
-- Model C2 of Marti, Mueller, Font, Ibanez and Marquina (1997). x is r and y is z; the tracer marks the beam.
local p = param("pressure", 1.70303e-4)
local beam = { rho = param("beam_density", 0.01), vy = param("beam_speed", 0.99), p = p, tracer = 1 }
local cells = param("cells_per_radius", 16)
return {
  grid = { geometry = "cylindrical", x = {0, 15}, y = {0, 45}, nx = 15 * cells, ny = 45 * cells },
  boundary = { y_min = function(r) return r < 1 and beam or "reflect" end },
  scheme = { name = "sharp" },
  time = { stop = 100 },
  output = { every = 10 },
  initial = function() return { rho = 1, p = p, tracer = 0 } end,
}

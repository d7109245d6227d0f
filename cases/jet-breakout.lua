-- An engine drives a jet through a star and then switches off, on a logarithmic r-theta grid.
-- The setting of Bromberg, Nakar, Piran and Sari (2011). The star's radius and mass are 1; the tracer marks the jet.
-- For 10 solar masses within 4e10 cm, the unit of time is 1.3 s, and the default power is 1.3e51 erg/s.
local power = param("power", 1e-4)  -- of one jet, its rest mass included
local duration = param("duration", 9)
local angle = param("angle", 0.2)  -- from the axis to the jet's edge
local lorentz = param("lorentz", 5)
local enthalpy = param("enthalpy", 4)
local cells = param("cells", 48)  -- in theta, and three times as many in r
assert(angle >= 0.1 and angle <= 0.45, "param.angle is between 0.1 and 0.45")
assert(cells % 4 == 0, "param.cells is a multiple of 4, so that the jet's edge is a cell's edge")

local function engine(r, theta, t)
  if theta > angle or t >= duration then return "reflect" end
  local u, area = sqrt(lorentz^2 - 1), 2 * pi * (1 - cos(angle)) * r^2
  local rho = power / (area * enthalpy * lorentz * u)
  return { rho = rho, ux = u, h = enthalpy, tracer = 1 }
end

-- A quarter of the cells in theta lie within the jet.
local slope = (angle / (pi / 2) - 1/64) / (1/4 - 1/64)

return {
  grid = {
    geometry = "spherical",
    x = {0.1, 4}, nx = 3 * cells, x_spacing = "log",
    y = {0, pi / 2}, ny = cells, y_spacing = function(s) return slope * s + (1 - slope) * s^3 end,
  },
  gas = { gamma = 4/3 },
  boundary = { x_min = engine, y_max = "reflect" },
  scheme = { name = "sharp" },
  time = { stop = 10 },
  output = { every = 0.5 },
  -- There is no gravity: the star and its wind are so cold that they hardly move.
  initial = function(r)
    local star = 15 / (32 * pi) * max(0, 1 - r^2)^2
    local rho = (star + 1e-6) / r^2
    return { rho = rho, p = 1e-6 * rho, tracer = 0 }
  end,
}

-- A light jet at a Lorentz factor of 7 is shaken at its nozzle, on a 3D grid that is fine along its axis.
-- After Rossi, Mignone, Bodo, Massaglia and Ferrari (2008). The jet runs along z; the tracer marks the beam.
local lorentz = param("lorentz", 7)
local density = param("beam_density", 0.01)
local p = param("pressure", 1e-3)
local kick = param("perturbation", 0.05)  -- the sideways speed, as a share of the beam's
local period = param("period", 6)         -- of its turn about the axis
local cells = param("cells_per_radius", 4)  -- near the axis
local length = param("length", 16)

-- A helical mode, and a fluting one that turns the other way.
local function nozzle(x, y, _, t)
  if x^2 + y^2 >= 1 then return "reflect" end
  local u, phase = sqrt(lorentz^2 - 1), 2 * pi * t / period
  local c, s = cos(phase), sin(phase)
  local ux, uy = kick * u * (c + (x * c - y * s) / 2), kick * u * (s - (x * s + y * c) / 2)
  return { rho = density, ux = ux, uy = uy, uz = sqrt(u^2 - ux^2 - uy^2), p = p, tracer = 1 }
end

-- Cells on the axis are 0.55 of the mean width.
local function fine_in_the_middle(s) return (1 + sinh(2 * (2 * s - 1)) / sinh(2)) / 2 end

return {
  grid = {
    x = {-9, 9}, nx = 10 * cells, x_spacing = fine_in_the_middle,
    y = {-9, 9}, ny = 10 * cells, y_spacing = fine_in_the_middle,
    z = {0, length}, nz = round(length * cells),
  },
  gas = { eos = "taub-mathews" },
  boundary = { z_min = nozzle },
  scheme = { name = "sharp" },
  time = { stop = 30 },
  output = { every = 10 },
  initial = { rho = 1, p = p, tracer = 0 },
}

-- A sine wave of density runs along the diagonal of a periodic cube: the test of fifth order in 3D.
-- The accuracy test of Kumar, Biswas, Meena and Kumar, with a different speed along each of three axes.
local cells = param("cells", 32)  -- along each axis
local function wave(x, y, z, t)
  return { rho = 1 + 0.2 * sin(2 * pi * (x + y + z - 1.2 * t)), vx = 0.5, vy = 0.4, vz = 0.3, p = 1 }
end
return {
  grid = { nx = cells, ny = cells, nz = cells },
  boundary = "periodic",
  time = { stop = 0.05, step = "convergence" },
  initial = function(x, y, z) return wave(x, y, z, 0) end,
  exact = wave,
}

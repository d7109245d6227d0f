-- A sine wave of density runs along the diagonal of a periodic cube: the test of fifth order in 3D.
-- The accuracy test of Kumar, Biswas, Meena and Kumar, with a different speed along each of three axes.
local cells = param("cells", 32)  -- along each axis
local size = param("size", 1)     -- of the cube
local function wave(x, y, z, t)
  return { rho = 1 + 0.2 * sin(2 * pi * (x + y + z - 1.2 * t) / size), vx = 0.5, vy = 0.4, vz = 0.3, p = 1 }
end
return {
  grid = { x = {0, size}, y = {0, size}, z = {0, size}, nx = cells, ny = cells, nz = cells },
  boundary = "periodic",
  time = { stop = 0.05 * size, step = "convergence" },
  initial = function(x, y, z) return wave(x, y, z, 0) end,
  exact = wave,
}

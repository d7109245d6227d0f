-- A hot sphere explodes in cold gas, in one octant of a Cartesian grid.
-- Like the test of Del Zanna and Bucciantini (2002). blast-spherical is the same problem in 1D.
local radius = param("radius", 0.3)
local pressure = param("pressure", 10)
local cells = param("cells", 64)  -- along each axis
return {
  grid = { nx = cells, ny = cells, nz = cells },
  boundary = { x_min = "reflect", y_min = "reflect", z_min = "reflect" },
  time = { stop = 0.7 },
  initial = function(x, y, z)
    return { rho = 1, p = x^2 + y^2 + z^2 < radius^2 and pressure or 0.01 }
  end,
}

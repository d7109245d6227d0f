-- A hot sphere explodes in cold gas; --set param.dimensions=2 puts it on an r-z grid.
-- Like the test of Del Zanna and Bucciantini (2002), with a shell that a 2D grid resolves.
local dimensions = param("dimensions", 1)
local radius = param("radius", 0.3)
local pressure = param("pressure", 10)
local cells = param("cells", 500)  -- along each axis
assert(dimensions == 1 or dimensions == 2, "param.dimensions is 1 (spherical) or 2 (r-z)")
local rz = dimensions == 2
return {
  grid = { geometry = rz and "cylindrical" or "spherical", nx = cells, ny = rz and cells or nil },
  boundary = rz and { y_min = "reflect" } or nil,
  time = { stop = 0.7 },
  initial = function(x, y)
    return { rho = 1, p = (rz and hypot(x, y) or x) < radius and pressure or 0.01 }
  end,
}

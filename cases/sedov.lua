-- A point explosion in cold gas, slow enough to be Newtonian; --set param.dimensions=2 puts it on an r-z grid.
-- Sedov's similarity solution has the shock at 1.15167 (E t^2 / rho)^(1/5), which is 0.798 at the end.
local dimensions = param("dimensions", 1)
local energy = param("energy", 1e-6)  -- of the whole sphere
local hot = param("hot_cells", 4)  -- the radius of the charge
assert(dimensions == 1 or dimensions == 2, "param.dimensions is 1 (spherical) or 2 (r-z)")
local rz = dimensions == 2
local cells = param("cells", rz and 128 or 400)  -- along each axis

-- The charge fills whole cells, so its volume is not that of a sphere. On r-z, both halves count.
local volume = 0
for i = 0.5, hot do
  if rz then
    for j = 0.5, hot do volume = volume + (hypot(i, j) < hot and 4 * pi * i or 0) end
  else
    volume = volume + 4 * pi * i^2
  end
end
local pressure = 2/3 * energy * cells^3 / volume

return {
  grid = { geometry = rz and "cylindrical" or "spherical", nx = cells, ny = rz and cells or nil },
  boundary = "reflect",
  time = { stop = 400 },
  initial = function(x, y)
    return { rho = 1, p = hypot(x, y) * cells < hot and pressure or 1e-7 * energy }
  end,
}

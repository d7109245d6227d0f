-- Eight octants meet: three fast streams squeeze thin gas into a dense wedge along the diagonal.
-- The 2D problem of Del Zanna and Bucciantini (2002), extended so that it is alike along all three axes.
local v = param("speed", 0.99)
local cells = param("cells", 64)  -- along each axis
return {
  grid = { nx = cells, ny = cells, nz = cells },
  time = { stop = 0.4 },
  initial = function(x, y, z)
    local i, j, k = x < 0.5 and 1 or 0, y < 0.5 and 1 or 0, z < 0.5 and 1 or 0
    if i + j + k == 0 then return { rho = 0.1, p = 0.01 } end
    if i + j + k == 1 then return { rho = 0.1, vx = v * i, vy = v * j, vz = v * k, p = 1 } end
    return { rho = 0.5, p = 1 }
  end,
}

-- Four vortex sheets wind into a spiral around a thin core.
-- Kumar, Biswas, Meena and Kumar, 2D problem 1, after Nunez-de la Rosa and Munz (2016).
local ne = { rho = 0.5, vx = 0.5, vy = -0.5, p = 5 }
local nw = { rho = 1, vx = 0.5, vy = 0.5, p = 5 }
local sw = { rho = 3, vx = -0.5, vy = 0.5, p = 5 }
local se = { rho = 1.5, vx = -0.5, vy = -0.5, p = 5 }
return {
  grid = { nx = 400, ny = 400 },
  time = { stop = 0.4 },
  initial = function(x, y)
    if y > 0.5 then return x > 0.5 and ne or nw end
    return x > 0.5 and se or sw
  end,
}

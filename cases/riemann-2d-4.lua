-- Two shocks and two vortex sheets meet and raise a mushroom cloud.
-- Kumar, Biswas, Meena and Kumar, 2D problem 4, after Nunez-de la Rosa and Munz (2016).
local ne = { rho = 0.035145216124503, p = 0.162931056509027 }
local nw = { rho = 0.1, vx = 0.7, p = 1 }
local sw = { rho = 0.5, p = 1 }
local se = { rho = 0.1, vy = 0.7, p = 1 }
return {
  grid = { nx = 400, ny = 400 },
  time = { stop = 0.4 },
  initial = function(x, y)
    if y > 0.5 then return x > 0.5 and ne or nw end
    return x > 0.5 and se or sw
  end,
}

-- Two streams at 0.9 drive curved shocks into a cold quadrant.
-- Kumar, Biswas, Meena and Kumar, 2D problem 2, after Del Zanna and Bucciantini (2002).
local ne = { rho = 0.1, p = 0.01 }
local nw = { rho = 0.1, vx = 0.9, p = 1 }
local sw = { rho = 0.5, p = 1 }
local se = { rho = 0.1, vy = 0.9, p = 1 }
return {
  grid = { nx = 400, ny = 400 },
  time = { stop = 0.4 },
  initial = function(x, y)
    if y > 0.5 then return x > 0.5 and ne or nw end
    return x > 0.5 and se or sw
  end,
}

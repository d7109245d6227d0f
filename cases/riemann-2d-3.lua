-- Four rarefactions meet and steepen into two shocks.
-- Kumar, Biswas, Meena and Kumar, 2D problem 3, after Nunez-de la Rosa and Munz (2016).
local ne = { rho = 1, p = 1 }
local nw = { rho = 0.5771, vx = -0.3529, p = 0.4 }
local sw = { rho = 1, vx = -0.3529, vy = -0.3529, p = 1 }
local se = { rho = 0.5771, vy = -0.3529, p = 0.4 }
return {
  grid = { nx = 400, ny = 400 },
  time = { stop = 0.4 },
  initial = function(x, y)
    if y > 0.5 then return x > 0.5 and ne or nw end
    return x > 0.5 and se or sw
  end,
}

-- Two shocks meet two vortex sheets that slide at a Lorentz factor of 9.7.
-- After Wu and Tang (2015).
local ne = { rho = 0.1, p = 20 }
local nw = { rho = 0.00414329639576, vx = 0.9946418833556542, p = 0.05 }
local sw = { rho = 0.01, p = 0.05 }
local se = { rho = nw.rho, vy = nw.vx, p = nw.p }
return {
  grid = { nx = 400, ny = 400 },
  time = { stop = 0.4 },
  initial = function(x, y)
    if y > 0.5 then return x > 0.5 and ne or nw end
    return x > 0.5 and se or sw
  end,
}

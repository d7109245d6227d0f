-- Shock tube: two rarefactions move apart from a contact.
-- Kumar, Biswas, Meena and Kumar, Riemann problem 1, after Mignone and Bodo (2005).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 1, vx = -0.6, p = 10 },
    right = { rho = 10, vx = 0.5, p = 20 },
  },
}

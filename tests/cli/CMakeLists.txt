rapidity_add_pytest(SLOW plot docs paraview bench journal)

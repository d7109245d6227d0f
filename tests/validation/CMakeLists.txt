rapidity_add_pytest(SLOW published applications curved_grids engines explosions safeguards sharp shear cold axis known_failures single sources
                    three_d)

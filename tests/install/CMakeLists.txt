# A program built against a sanitized library would need its flags, so these stay out of that pass.
rapidity_add_pytest(SLOW clone installed package pip THOROUGH clone pip)

rapidity_add_tests()

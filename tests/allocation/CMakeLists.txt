# A program of its own, because it replaces operator new.
statelane_test(allocation_tests)

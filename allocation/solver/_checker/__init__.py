"""The independent checker, which reads the definitions literally.

It works on ids and shares nothing with the solvers, so that one fault cannot hide in both.
"""

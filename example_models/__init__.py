"""Scripts that build and solve the example models. Run them from the checkout: python -m example_models.NAME"""

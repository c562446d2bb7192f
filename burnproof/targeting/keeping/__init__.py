"""Station-keeping: each cycle is forecast, steered by a linear programme, and flown."""

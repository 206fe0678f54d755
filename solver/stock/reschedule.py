from solver.engines.stock.reschedule import reschedule_stock

__all__ = ["reschedule_stock"]

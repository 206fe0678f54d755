from solver.engines.crew.reschedule import reschedule_crew

__all__ = ["reschedule_crew"]

"""Tables of jobs, as text or in a workbook, and the schedules that are written back."""

"""Sets of synonymous term pairs: candidates around a centre, each judged against it.

Their similarity judges them or, given labels, an SVM. The candidates and the SVM are those of the
AAMT/Japio patent translation study group's report for fiscal 2010, §3.1.
"""

"""`cost`: measure how time, memory and recourse grow, and judge the claims made about them."""

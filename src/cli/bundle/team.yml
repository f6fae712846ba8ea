---
country: unknown

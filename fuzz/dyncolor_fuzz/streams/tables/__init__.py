"""What all formats with one record to a row share: fields, headers, columns and times.

A *row* is a line split into fields. A *record* is a row that holds an edge, as opposed to a title
or the header. The *ends* are the two columns with the edge's vertices, and a *label* is what the
file calls a vertex. A field is *typed* if it is a number or a date. To *ask* is to raise a
`StreamError` that names the flag with which the user can settle a doubt.
"""

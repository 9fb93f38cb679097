"""The usher: a child process that keeps a crowd away from the interpreter that runs the console and the outbox.

It sleeps until a crowd comes, and then accepts every connection. It answers readers of the public pages from copies,
and hands all others to the web process. It knows no rules and loads no Django: each copy is the web process's reply.
"""

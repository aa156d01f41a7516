// The least that a Node process can do and be heard.
process.stdout.write('started')

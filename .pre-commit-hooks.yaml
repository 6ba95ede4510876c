- id: ontotrace
  name: ontotrace check
  description: Refuses a commit that breaks an ontology.
  entry: integrations/pre-commit/check
  language: script
  files: \.(owl|obo|ttl|rdf|ofn|omn|owx)$
  require_serial: true

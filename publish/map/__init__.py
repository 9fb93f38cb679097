"""The public evacuation map, "Am I in a zone?", and the public site on a home screen and offline."""

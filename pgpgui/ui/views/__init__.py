"""What several subjects show: the key list, a verdict, the choice of keys, an import's report."""

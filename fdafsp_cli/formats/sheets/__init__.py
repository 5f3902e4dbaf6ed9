"""From a file or a DataFrame to cells: encodings, workbooks, number formats and decimals."""

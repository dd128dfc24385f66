using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace MarketModels.Scenarios;

/// <summary>Reads xls. Only this type touches the xls library, so reading other files never loads it.</summary>
internal static class BinaryWorkbook
{
    private const int BytesOfACell = 8, MostColumns = 256;

    /// <summary>Each sheet's name and its rows that are not empty.</summary>
    public static List<(string Name, List<TableRow> Rows)> Sheets(byte[] bytes, string path)
    {
        // The library asks for its code pages by number.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateBinaryReader(new MemoryStream(bytes));
            List<(string, List<TableRow>)> sheets = [];
            long size = 0;
            do
            {
                List<TableRow> rows = [];
                var cells = new object?[Math.Min(reader.FieldCount, MostColumns)];
                for (int line = 1; reader.Read(); line++)
                {
                    // Empty cells and shared texts take no room in the file.
                    for (int at = 0; at < cells.Length; at++)
                    {
                        cells[at] = Plain(reader.GetValue(at));
                        size += BytesOfACell + ((cells[at] as string)?.Length ?? 0);
                    }
                    if (size > TextFile.MaxBytes)
                        throw TableRow.TooLarge(path);
                    if (Array.Exists(cells, cell => cell is not null) && TableRow.OfValues(line, cells) is { Cells: not [] } row)
                        rows.Add(row);
                }
                sheets.Add((reader.Name ?? "", rows));
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is ExcelReaderException or IOException or InvalidOperationException or FormatException
            or ArgumentException or IndexOutOfRangeException or KeyNotFoundException or NotSupportedException or OverflowException
            or NullReferenceException or InvalidCastException)
        {
            throw new InputException(path, $"the workbook is damaged or has a password. {error.Message}", error);
        }
    }

    // A time of day alone comes on the day from which the workbook counts.
    private static object? Plain(object? value) => value switch
    {
        DateTime { Year: 1900 or 1904, DayOfYear: 1 } time => time.TimeOfDay,
        int whole => (double)whole,
        _ => value,
    };
}

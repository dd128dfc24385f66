using System.Text.RegularExpressions;

namespace MarketModels.Studies;

/// <summary>Saves a page with its tables and charts, in place of an earlier one.</summary>
internal static partial class ReportFolder
{
    public const string ResultFile = "result.json";

    /// <summary>Makes the folder and proves that it takes files, so that no long run ends with nowhere to go.</summary>
    public static void Prepare(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder))
            throw new InputException("The output folder", "its name is empty.");
        if (File.Exists(folder))
            throw new InputException(folder, "this is a file; expected a folder.");
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, $"{Guid.NewGuid():N}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(folder, $"the folder cannot be written. {error.Message}", error);
        }
        foreach (string name in (string[])[ResultFile, ReportPage.FileName])
        {
            if (Directory.Exists(Path.Combine(folder, name)))
                throw new InputException(Path.Combine(folder, name), "this is a folder, where a file must be written.");
        }
    }

    /// <summary>As <see cref="Prepare"/>. The page and the result have fixed names, so a user's own is refused.</summary>
    public static void PrepareToSave(string folder, bool withResult = true)
    {
        Prepare(folder);
        string page = Path.Combine(folder, ReportPage.FileName), result = Path.Combine(folder, ResultFile);
        if ((HasContent(page) && !ReportPage.IsOne(page) ? page : withResult && IsUsersOwn(result) ? result : null) is { } own)
            throw new InputException(own,
                "MarketModels did not write this file, and will not replace it. Move it, or choose another folder.");
    }

    /// <summary>Returns the page's full path.</summary>
    public static string Save(string folder, string title, IEnumerable<Block> blocks, string? json)
    {
        PrepareToSave(folder, withResult: json is not null);
        string pagePath = Path.GetFullPath(Path.Combine(folder, ReportPage.FileName));
        string[] earlier = ReportPage.FilesOf(pagePath);
        var (page, files) = (new ReportPage(), new OrderedDictionary<string, string>());
        foreach (var block in blocks)
        {
            switch (block)
            {
                case Block.Heading(var text):
                    page.Heading(text);
                    break;
                case Block.Paragraph(var text, var isWarning):
                    page.Paragraph(text, isWarning);
                    break;
                case Block.Listing(var name, var text):
                    page.Listing(name, text);
                    break;
                case Block.Table(var table, var isFolded):
                    page.Table(table, isFolded, Add(table.Title, "csv", table.ToCsv()));
                    break;
                case Block.Figure(var chart):
                    string svg = chart.ToSvg();
                    page.Figure(chart.Title, svg, Add(chart.Title, "svg", svg));
                    break;
            }
        }
        if (json is not null)
            files[ResultFile] = json + "\n";
        files.Insert(0, ReportPage.FileName, page.Html(title, files.Keys));
        Replace(folder, files,
            stale: earlier.Except(files.Keys).Where(name => name != ResultFile || !IsUsersOwn(Path.Combine(folder, name))));
        return pagePath;

        // A file that no report wrote may be the study's input, and so keeps its name.
        string Add(string name, string extension, string text)
        {
            string stem = Stem(name), file = $"{stem}.{extension}";
            for (int copy = 2; files.ContainsKey(file) || IsForeign(file); copy++)
                file = FormattableString.Invariant($"{stem}-{copy}.{extension}");
            files[file] = text;
            return file;
        }

        bool IsForeign(string file) => Path.Combine(folder, file) is var path
            && (Directory.Exists(path) || (File.Exists(path) && !earlier.Contains(file)));
    }

    private static bool HasContent(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };

    private static bool IsUsersOwn(string result)
    {
        if (!HasContent(result))
            return false;
        using var reader = new StreamReader(result);
        var start = new char[200];
        return !StartOfResult().IsMatch(start.AsSpan(0, reader.ReadBlock(start)));
    }

    // Nothing is renamed until everything is written, so a full disk leaves the earlier report whole.
    private static void Replace(string folder, OrderedDictionary<string, string> files, IEnumerable<string> stale)
    {
        string staging = Directory.CreateDirectory(Path.Combine(folder, $".{Guid.NewGuid():N}.tmp")).FullName;
        try
        {
            foreach (var (name, text) in files)
                TextFile.Write(Path.Combine(staging, name), writer => writer.Write(text));
            foreach (string name in files.Keys)
                File.Move(Path.Combine(staging, name), Path.Combine(folder, name), overwrite: true);
            foreach (string path in stale.Select(name => Path.Combine(folder, name)).Where(File.Exists))
                File.Delete(path);
        }
        finally
        {
            Directory.Delete(staging, recursive: true);
        }
    }

    private static string Stem(string title)
    {
        string words = NotInName().Replace(title.ToLowerInvariant(), "-").Trim('-');
        words = words[..Math.Min(words.Length, 60)].TrimEnd('-');
        return Unusable().IsMatch(words) ? $"item-{words}".TrimEnd('-') : words;
    }

    // Every version has opened its results with these lines.
    [GeneratedRegex("""^\{\r?\n  "format": [0-9]+,\r?\n  "version": "[0-9]+\.[0-9]+\.[0-9]""")]
    private static partial Regex StartOfResult();

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotInName();

    // Windows keeps these names for devices.
    [GeneratedRegex(@"^(|con|prn|aux|nul|com\d|lpt\d)$")]
    private static partial Regex Unusable();
}

using System.Text;

namespace MarketModels;

/// <summary>The one place where users' files are opened, decoded and replaced.</summary>
internal static class TextFile
{
    public const long MaxBytes = 512L << 20;

    /// <summary>Told of each file that the current work reads, so that a stored result can record its inputs.</summary>
    public static AsyncLocal<Action<string, byte[]>?> Watcher { get; } = new();

    /// <summary>The file's text, with every line ending as "\n".</summary>
    public static string Read(string path) => Decode(ReadBytes(path), path);

    public static byte[] ReadBytes(string path, long maxBytes = MaxBytes)
    {
        if (Directory.Exists(path))
            throw new InputException(path, "this is a folder; expected a file.");
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            long length = file.CanSeek ? file.Length : 0;
            if (length > maxBytes)
                throw TooLarge();

            // A pipe has no length, so the limit is also checked while reading.
            using var bytes = new MemoryStream((int)length);
            var block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                if (bytes.Length + count > maxBytes)
                    throw TooLarge();
                bytes.Write(block, 0, count);
            }
            byte[] content = bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
            Watcher.Value?.Invoke(path, content);
            return content;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, "there is no such file.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, $"the file cannot be read. {error.Message}", error);
        }

        InputException TooLarge() => new(path, $"the file is larger than the limit of {maxBytes >> 20} MB.");
    }

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32, and otherwise the named encoding or Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string path, string? encoding = null)
    {
        string text;
        try
        {
            // Ctrl+Z is the end-of-file mark that some Windows tools still append.
            text = Encodings.Of(bytes, encoding).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        }
        catch (DecoderFallbackException error)
        {
            throw InputException.AtLine(path, bytes[..Math.Clamp(error.Index, 0, bytes.Length)].Count((byte)'\n') + 1,
                $"this is no text in the encoding '{encoding}'.");
        }
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException(path, "the file holds binary data; expected text.");
        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }

    /// <summary>Writes UTF-8 under a temporary name and then renames, so that a failure leaves an earlier file whole.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        string temporary = $"{Path.GetFullPath(path)}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var writer = new StreamWriter(temporary) { NewLine = "\n" })
                write(writer);
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}

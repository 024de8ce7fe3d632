namespace DxNode.Engine.Needs.Adif;

/// <summary>The fields that tell what a contact counts for. All others are passed over.</summary>
internal enum AdifField
{
    None,
    Call,
    Dxcc,
    Date,
    Band,
    Frequency,
    Mode,

    /// <summary>Stands in where a record has no mode.</summary>
    OtherMode,

    /// <summary>By card, LoTW or eQSL.</summary>
    QslReceived,
    QrzStatus,
    IsListener,
    Program,
}

/// <summary>One record of a log, with its values in upper case. The reader uses the same object for each.</summary>
internal sealed class AdifRecord
{
    private readonly string?[] values = new string?[(int)AdifField.Program + 1];

    /// <summary>Where its first field stands, or 0 while it has none.</summary>
    public int Line { get; set; }

    /// <summary>Some field's length is wrong, so that its values cannot be trusted.</summary>
    public bool IsMiscounted { get; set; }

    /// <summary>Null for a field that is missing or empty.</summary>
    public string? this[AdifField field]
    {
        get => values[(int)field];
        set => values[(int)field] = value;
    }

    public static AdifField FieldNamed(ReadOnlySpan<char> name) => name switch
    {
        "CALL" => AdifField.Call,
        "DXCC" => AdifField.Dxcc,
        "QSO_DATE" => AdifField.Date,
        "BAND" => AdifField.Band,
        "FREQ" => AdifField.Frequency,
        "MODE" => AdifField.Mode,
        "SUBMODE" or "APP_LOTW_MODE" or "APP_LOTW_MODEGROUP" => AdifField.OtherMode,
        "QSL_RCVD" or "LOTW_QSL_RCVD" or "EQSL_QSL_RCVD" => AdifField.QslReceived,
        "APP_QRZLOG_STATUS" => AdifField.QrzStatus,
        "SWL" or "APP_EQSL_SWL" => AdifField.IsListener,
        "PROGRAMID" => AdifField.Program,
        _ => AdifField.None,
    };

    /// <summary>Of several fields that tell the same, the first stands, and of those on QSLs any that says yes.</summary>
    public void Add(AdifField field, ReadOnlySpan<char> value)
    {
        if (field == AdifField.QslReceived ? value is "Y" or "V" or "YES" : !value.IsEmpty)
        {
            this[field] ??= value.ToString();
        }
    }

    public void Clear()
    {
        Array.Clear(values);
        (Line, IsMiscounted) = (0, false);
    }
}

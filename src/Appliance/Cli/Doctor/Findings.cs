namespace DxNode.Appliance.Cli.Doctor;

/// <summary>Prints what the doctor finds as it goes. A fault cannot be reported without its remedy.</summary>
internal sealed class Findings(TextWriter output)
{
    public int Faults { get; private set; }

    public void Sound(string finding) => output.WriteLine($"ok     {finding}");

    /// <summary>For what may be as intended, or could not be looked at.</summary>
    public void Note(string finding, string advice) => output.WriteLine($"note   {finding}\n       {advice}");

    public void Fault(string finding, string remedy)
    {
        Faults++;
        output.WriteLine($"FAULT  {finding.ReplaceLineEndings("\n       ")}\n       Mend: {remedy}");
    }
}

namespace IpmGpu.Cli;

/// <summary>A command. Every class of this assembly that implements it and has a <c>[Verb]</c> attribute is offered.</summary>
internal interface IVerb
{
    ExitCode Execute(Terminal terminal);
}
